"""The steps that the config flow and the meters' flow are made of."""
