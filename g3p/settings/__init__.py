"""The settings of a run: `schema` states each once, and `config` reads them from files."""
