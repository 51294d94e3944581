"""The science, one package a subject."""
