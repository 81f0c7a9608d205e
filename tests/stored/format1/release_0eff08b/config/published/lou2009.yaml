numbers:
  R0:
    quantity: R0
    of: printed.R0
    at: course
    printed: 3.9296
    expect: not_reproduced
    ours: 3.92482
    finding: rounding
findings:
  rounding:
    title: R0 differs in its fourth digit
    changes_conclusion: false
    text: "{R0.printed} against our {R0.ours} is consistent with a removal rate that was rounded to 0.105 in print."
