import { useQuery } from '@tanstack/react-query'
import type { ReactNode } from 'react'

interface PictureProps {
  /** Names these bytes for good. */
  cacheKey: string
  load(): Promise<Blob>
  mediaType: string
  alt: string
  className?: string
}

/** An image from the daemon. It becomes a data: URL, which has no origin, so a script in an SVG can reach nothing. */
export function Picture({ cacheKey, load, mediaType, alt, className }: PictureProps): ReactNode {
  const { data, error } = useQuery({
    queryKey: ['picture', cacheKey],
    queryFn: async () => dataUrl(new Blob([await load()], { type: mediaType })),
    staleTime: Number.POSITIVE_INFINITY,
  })
  if (!data) return <span className="text-soft text-xs">{error ? error.message : alt}</span>
  return <img src={data} alt={alt} className={className} />
}

export function dataUrl(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(String(reader.result))
    reader.onerror = () =>
      reject(new Error('The browser could not read that. A folder cannot be attached; pick its files.'))
    reader.readAsDataURL(blob)
  })
}
