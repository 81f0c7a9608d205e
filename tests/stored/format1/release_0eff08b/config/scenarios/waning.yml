model: sirs
years: 365
