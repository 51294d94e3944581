"""Tests of a result on its own gathers."""
