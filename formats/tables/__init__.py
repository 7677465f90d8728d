"""Tables as people save them: edge lists and positions."""
