model: decay
years: 5
