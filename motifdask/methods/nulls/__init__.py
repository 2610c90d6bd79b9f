"""What the input is compared with: a background model, shuffles or a control, and the covariates."""
