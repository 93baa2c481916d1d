"""What every layer needs: errors, argument checks, limits, safe files and compilation."""
