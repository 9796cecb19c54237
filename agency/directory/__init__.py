"""The registered names: their versions, owners and states."""
