"""Linear programmes: built in blocks over time, solved by HiGHS, and explained through their basis."""
