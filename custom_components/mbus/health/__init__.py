"""How the meters and their bus are doing, whichever of their entities are enabled."""
