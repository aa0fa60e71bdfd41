"""The risk and the costs of a site in each draw of its uncertain inputs."""
