export interface VipsProcedures {}
