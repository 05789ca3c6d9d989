"""`cavity-als`: Gaussian message passing on the factors, which learns its own priors, noise and rank."""
