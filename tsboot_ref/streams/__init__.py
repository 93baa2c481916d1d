"""Random draws: native, R's and arch's."""
