# What the article's prose was written for. A build with anything else has no article.
# After a change to a paper's model, runs or claims, reread article.typ, and record the checksum that the tests give.
papers:
  hsieh2004: 36b9321175d1
  hsieh2006: 1bfb1ed985c6
  kaur2014: 866668b8977d
sweeps: {hsieh: hsieh2006/fig02, kaur: kaur2014/fig03}

# The figures of results/ that it shows.
figures:
  - hsieh2004/fig05
  - hsieh2004/fig10
  - hsieh2004/fig11
  - hsieh2004/ending
  - hsieh2004/persistence
  - kaur2014/fig02
  - kaur2014/fig03
  - kaur2014/fig04
  - kaur2014/fig05
  - kaur2014/fig06
  - kaur2014/fig07
