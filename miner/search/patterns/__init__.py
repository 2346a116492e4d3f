"""Swift Linked Data Miner: the frequent patterns of one class."""
