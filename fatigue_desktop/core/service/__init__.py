"""Damage under service loads: superposition, rainflow counting and Miner's sum."""
