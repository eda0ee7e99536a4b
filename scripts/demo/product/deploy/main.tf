module "service" {
  for_each = toset(["storefront", "users-service", "orders-service"])
  source   = "./service"
  name     = each.key
}
