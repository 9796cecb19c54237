"""What OAI-PMH serves: the items that a build derives, their sets, and the verbs."""
