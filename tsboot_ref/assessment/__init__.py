"""How often would each interval really cover, for this statistic on series like this one?"""
