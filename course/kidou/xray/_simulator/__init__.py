"""A simulator of Suzaku's Lockman Hole observation, which writes it as the archive would."""
