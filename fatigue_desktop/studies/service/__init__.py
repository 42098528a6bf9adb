"""The damage of every node under load histories: the second mode of the bogie workbench."""
