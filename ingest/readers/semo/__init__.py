"""The imbalance pricing reports of SEMO, the operator of the Irish Single Electricity Market."""
