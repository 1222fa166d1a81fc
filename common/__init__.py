"""What every app uses: errors, page and API plumbing, the design system's tags."""
