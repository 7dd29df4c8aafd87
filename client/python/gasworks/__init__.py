"""Client of Gasworks, a render service for procedural planets.

    with gasworks.Client("127.0.0.1:50051") as client:   # Client() starts a private server
        client.render(preset="jupiter", seed=7, width=1024).save("planet.png")
"""

from gasworks.client import Client
from gasworks.errors import (
    Aborted, DataLoss, DeadlineExceeded, Error, InvalidArgument, NotFound, ResourceExhausted,
    Unauthenticated, Unavailable)
from gasworks.results import File, Frame, Result
from gasworks.session import Session
from gasworks.v1.output_pb2 import Camera, Output
from gasworks.v1.recipe_pb2 import Recipe

__all__ = ["Aborted", "Camera", "Client", "DataLoss", "DeadlineExceeded", "Error", "File", "Frame",
           "InvalidArgument", "NotFound", "Output", "Recipe", "ResourceExhausted", "Result",
           "Session", "Unauthenticated", "Unavailable"]
