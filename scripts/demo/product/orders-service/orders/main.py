import os

import httpx
from fastapi import FastAPI
from pydantic import BaseModel

USERS_SERVICE_URL = os.environ["USERS_SERVICE_URL"]
app = FastAPI()


class NewOrder(BaseModel):
    user_id: str
    total_cents: int


@app.post("/api/orders")
def place_order(order: NewOrder):
    buyer = httpx.get(f"{USERS_SERVICE_URL}/api/users/{order.user_id}").json()
    return {"receipt_to": buyer["email"]}
