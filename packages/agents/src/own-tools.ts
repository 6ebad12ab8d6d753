/** Tenuto's own MCP server. Its tools never need a permission, and read-only sessions get no other server. */
export const OWN_SERVER = 'tenuto'
