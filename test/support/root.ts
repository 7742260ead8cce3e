/** Python that imports ROOT, and collects in `complaints` whatever it would print as a warning or an error. */
export const IMPORT_ROOT = `
import json, os, subprocess, sys, tempfile, warnings
warnings.simplefilter('ignore')
import ROOT
log, stderr = tempfile.TemporaryFile('w+'), os.dup(2)
os.dup2(log.fileno(), 2)
sys.stderr = os.fdopen(stderr, 'w')
def complaints():
    log.seek(0)
    return [line for line in log if not line.startswith('Info')]
def hadd(*paths):
    program = os.path.join(str(ROOT.gROOT.GetBinDir()), 'hadd')
    if subprocess.run([program, '-fk', *paths], stdout=subprocess.DEVNULL).returncode: sys.exit(''.join(complaints()))
`;
