"""How sure a recommendation is: the rate at which experts agree with claims like it."""
