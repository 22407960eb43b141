"""The page's templates and style. As a package, they are installed with g3p."""
