/** Every advisory lock, in one place so that no two share a number. They exclude nothing on the embedded database. */
export const LOCKS = { schema: 7_474_747, memory: 7_474_748, front: 7_474_749, events: 7_474_750 } as const
