import { type UseMutationOptions, type UseMutationResult, useMutation } from '@tanstack/react-query'
import { useRef } from 'react'

/** A mutation that is not begun again while it runs. `isPending` cannot tell that: it turns true only at a later render. */
export function useSubmit<Input = void>(
  options: UseMutationOptions<unknown, Error, Input>,
): Pick<UseMutationResult, 'error' | 'isPending' | 'reset'> & { mutate(input: Input): void } {
  const running = useRef(false)
  const onSettled = (): void => {
    running.current = false
  }
  const { mutate, error, isPending, reset } = useMutation({ ...options, onSettled })
  const mutateOnce = (input: Input): void => {
    if (running.current) return
    running.current = true
    mutate(input)
  }
  return { mutate: mutateOnce, error, isPending, reset }
}
