// AssemblyScript's number types, as tsc sees them in portable kernels.
type i32 = number;
type f64 = number;
type bool = boolean;
