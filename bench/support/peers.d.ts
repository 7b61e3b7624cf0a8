// Peers that ship no types.
declare module "jstat";
declare module "jsbayes";
