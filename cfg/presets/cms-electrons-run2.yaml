# cms-electrons for the ultra-legacy samples of 2016 to 2018.
preset: cms-electrons
electronCorrection: UL-Electron-ID-SF
electronRecoRange: 'e.pt < 20 ? "RecoBelow20" : "RecoAbove20"'
