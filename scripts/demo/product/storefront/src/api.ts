import type { Order, User } from '@acme/shared-types';

export async function loadUser(id: string): Promise<User> {
  return (await fetch(`/api/users/${id}`)).json();
}

export async function placeOrder({ userId, totalCents }: Order): Promise<void> {
  await fetch('/api/orders', { method: 'POST', body: JSON.stringify({ user_id: userId, total_cents: totalCents }) });
}
