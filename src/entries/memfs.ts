export { fromVolume, fromVolumeJSON, toVolume, toVolumeJSON, type VolumeOptions } from '../trees/memfs.js';
