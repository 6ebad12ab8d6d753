// Phones show notifications only through a service worker. It caches nothing, so the app is never older than its daemon.

self.addEventListener('install', () => self.skipWaiting())
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()))

self.addEventListener('notificationclick', (event) => {
  event.notification.close()
  event.waitUntil(show(event.notification.data))
})

async function show(path) {
  const windows = await self.clients.matchAll({ type: 'window' })
  const showing = windows.find((client) => client.url.includes(path))
  if (showing) return showing.focus()
  if (windows.length === 0) return self.clients.openWindow(path)
  await windows[0].focus()
  return windows[0].navigate(path)
}
