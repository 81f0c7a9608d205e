"""results/explorer.html: every scenario of a build with sliders, solved in the browser."""
