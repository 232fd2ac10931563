"""Problems over file trees, for the runners that set `chr ft solve` beside Z3."""
