"""`Pose`: an attitude and an origin."""
