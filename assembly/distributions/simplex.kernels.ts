export { dirichletBlock, dirichletFill, dirichletPoint } from "./dirichlet";
export { multinomialBlock, multinomialFill, multinomialPoint } from "./multinomial";
