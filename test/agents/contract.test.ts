import { backendContract } from './contract.ts'
import { opencodeSubject, puppetSubject } from './subjects.ts'

backendContract('puppet', puppetSubject)
backendContract('opencode', opencodeSubject)
