import { lacks } from '../../support/programs.ts'
import { backendContract } from '../contract.ts'
import { modelSubject, type ToolNames } from '../subjects.ts'
import { APIS, startProvider } from './dialects.ts'

const nativeTools: ToolNames = (call) => {
  if (call.tool === 'shell') return { name: 'shell', args: { command: call.command } }
  if (call.tool === 'read') return { name: 'read', args: { path: call.file } }
  if (call.tool === 'write') return { name: 'write', args: { path: call.file, content: call.content } }
  return { name: call.server === 'tenuto' ? 'recall' : `${call.server}_recall`, args: {} }
}

// With no sandbox the shell would be refused before it asks.
const sandbox = lacks('bubblewrap') ? 'none' : 'auto'

for (const api of APIS) {
  backendContract(`native-${api}`, async () => {
    const { model, entry, close } = await startProvider(api)
    const agents = { [`native-${api}`]: { backend: 'native', model: 'local/m1', sandbox } }
    return { ...modelSubject(model, { providers: { local: entry }, agents }, nativeTools), close }
  })
}
