"""The shrine as a KotOR module, with the tables and templates that it uses."""
