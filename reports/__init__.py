"""Pages, plots and wording, drawn from results and nothing else."""
