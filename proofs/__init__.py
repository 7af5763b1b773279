"""A computer-assisted proof of the rule of fours and the rule of eights; see docs/proofs.md."""
