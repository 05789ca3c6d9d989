"""The suite: fixed problems in four tracks, and the places of the solvers on them."""
