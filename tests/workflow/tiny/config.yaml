figures: {dpi: 50}
preload: false  # The tests share one process that has the libraries loaded.
notebook_inputs: {}
