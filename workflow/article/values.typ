// The build's values, by name. The text types none of its own. What comes from the file stays text.

#let data = json("article.json")

// The ways to quote one paper: a printed number, ours for it, their gap, and a value that only we give.
#let of-paper(name) = {
  let paper = data.papers.at(name)
  (
    printed: key => paper.numbers.at(key).printed,
    ours: key => paper.numbers.at(key).ours,
    gap: key => paper.numbers.at(key).gap.trim(regex("[+−]"), at: start),
    value: key => paper.quoted.at(key),
    parameter: (scenario, key) => paper.parameters.at(scenario).at(key),
    count: key => paper.counts.at(key),
    behind: finding => paper.numbers.values().filter(number => number.finding == finding),
    table: key => paper.tables.at(key),
  )
}

#let count(key) = data.counts.at(key)
#let sampled(key) = data.robustness.at(key)
#let percent(share) = [#calc.round(100 * share)%]
#let rounded(value) = {
  let tenths = int(calc.round(10 * value))
  [#calc.quo(tenths, 10).#calc.rem(tenths, 10)]
}
#let grouped(number) = str(number).replace(regex("(\d)(\d{3})$"), found => found.captures.join(","))
#let out-of(some, all) = if some == all [all #grouped(all)] else [#grouped(some) of #grouped(all)]

#let in-words(number) = {
  let words = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
  words.at(number, default: str(number))
}
