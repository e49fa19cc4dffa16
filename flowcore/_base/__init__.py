"""What every problem shares: parameters and units, errors, schedules, results and the stepping loop."""
