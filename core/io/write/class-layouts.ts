/** How one of ROOT's classes is stored, in the version that we write. */
export interface ClassLayout {
  readonly version: number;
  /** What ROOT's dictionary gives for this version. ROOT warns of a file that disagrees. */
  readonly checksum: number;
  readonly bases: readonly string[];
  readonly members: readonly Member[];
}

export interface Member {
  readonly name: string;
  readonly type: string;
  /** The member that gives the length of this array. */
  readonly count?: string;
  /** Of a pointer that is never null, whose object is stored in place. */
  readonly inPlace: boolean;
}

/** `members` reads like C++: `int fA fB; double* fC[fA]`, with `->` after a pointer that is stored in place. */
function layout(version: number, checksum: number, bases: string, members = ''): ClassLayout {
  const groups = members.split(';').filter((group) => group.trim());
  return {
    version,
    checksum,
    bases: bases ? bases.split(' ') : [],
    members: groups.flatMap((group) => {
      const [type, ...declarators] = group.trim().split(/\s+(?=f[A-Z])/);
      return declarators.map((declarator) => {
        const [name, count] = declarator.match(/\w+/g) ?? [];
        return { name: name ?? '', type, count, inPlace: declarator.endsWith('->') };
      });
    }),
  };
}

const leaf = (checksum: number, type: string): ClassLayout => layout(1, checksum, 'TLeaf', `${type} fMinimum fMaximum`);

export const CLASS_LAYOUTS: Readonly<Record<string, ClassLayout>> = {
  TObject: layout(1, 2417737773, '', 'unsigned int fUniqueID fBits'),
  TString: layout(2, 95257, ''),
  TNamed: layout(1, 3753331260, 'TObject', 'TString fName fTitle'),
  TObjString: layout(1, 2626570240, 'TObject', 'TString fString'),
  TCollection: layout(3, 1474546588, 'TObject', 'TString fName; int fSize'),
  TSeqCollection: layout(0, 4234951622, 'TCollection'),
  TList: layout(5, 1774568379, 'TSeqCollection'),
  THashList: layout(0, 3430828481, 'TList'),
  TObjArray: layout(3, 2845730130, 'TSeqCollection', 'int fLowerBound fLast'),
  TAttLine: layout(2, 2483504457, '', 'short fLineColor fLineStyle fLineWidth'),
  TAttFill: layout(2, 4292422290, '', 'short fFillColor fFillStyle'),
  TAttMarker: layout(2, 689802220, '', 'short fMarkerColor fMarkerStyle; float fMarkerSize'),
  TAtt3D: layout(1, 30074, ''),
  TAttAxis: layout(
    4,
    1550843710,
    '',
    `int fNdivisions; short fAxisColor fLabelColor fLabelFont;
     float fLabelOffset fLabelSize fTickLength fTitleOffset fTitleSize; short fTitleColor fTitleFont`,
  ),
  TAxis: layout(
    10,
    1514761840,
    'TNamed TAttAxis',
    `int fNbins; double fXmin fXmax; TArrayD fXbins; int fFirst fLast; unsigned short fBits2; bool fTimeDisplay;
     TString fTimeFormat; THashList* fLabels; TList* fModLabs`,
  ),
  TH1: layout(
    8,
    473383108,
    'TNamed TAttLine TAttFill TAttMarker',
    `int fNcells; TAxis fXaxis fYaxis fZaxis; short fBarOffset fBarWidth;
     double fEntries fTsumw fTsumw2 fTsumwx fTsumwx2 fMaximum fMinimum fNormFactor; TArrayD fContour fSumw2;
     TString fOption; TList* fFunctions->; int fBufferSize; double* fBuffer[fBufferSize];
     TH1::EBinErrorOpt fBinStatErrOpt; TH1::EStatOverflows fStatOverflows`,
  ),
  TH2: layout(5, 25310335, 'TH1', 'double fScalefactor fTsumwy fTsumwy2 fTsumwxy'),
  TH3: layout(6, 1121076319, 'TH1 TAtt3D', 'double fTsumwy fTsumwy2 fTsumwxy fTsumwz fTsumwz2 fTsumwxz fTsumwyz'),
  TH1D: layout(3, 4189148831, 'TH1 TArrayD'),
  TH2D: layout(4, 2142929648, 'TH2 TArrayD'),
  TH3D: layout(4, 1689911174, 'TH3 TArrayD'),
  TProfile: layout(
    7,
    1273884244,
    'TH1D',
    'TArrayD fBinEntries; EErrorType fErrorMode; double fYmin fYmax fTsumwy fTsumwy2; TArrayD fBinSumw2',
  ),
  TProfile2D: layout(
    8,
    916538028,
    'TH2D',
    'TArrayD fBinEntries; EErrorType fErrorMode; double fZmin fZmax fTsumwz fTsumwz2; TArrayD fBinSumw2',
  ),
  THnBase: layout(
    1,
    191498060,
    'TNamed',
    'int fNdimensions; TObjArray fAxes; double fEntries fTsumw fTsumw2; TArrayD fTsumwx fTsumwx2',
  ),
  THnSparse: layout(3, 2401320069, 'THnBase', 'int fChunkSize; Long64_t fFilledBins; TObjArray fBinContent'),
  'THnSparseT<TArrayD>': layout(1, 922544208, 'THnSparse'),
  THnSparseArrayChunk: layout(
    1,
    3959225481,
    'TObject',
    `int fSingleCoordinateSize fCoordinatesSize; char* fCoordinates[fCoordinatesSize];
     TArray* fContent; TArrayD* fSumw2`,
  ),
  'ROOT::TIOFeatures': layout(1, 446770960, '', 'unsigned char fIOBits'),
  TTree: layout(
    20,
    1919213695,
    'TNamed TAttLine TAttFill TAttMarker',
    `Long64_t fEntries fTotBytes fZipBytes fSavedBytes fFlushedBytes; double fWeight;
     int fTimerInterval fScanField fUpdate fDefaultEntryOffsetLen fNClusterRange;
     Long64_t fMaxEntries fMaxEntryLoop fMaxVirtualSize fAutoSave fAutoFlush fEstimate;
     Long64_t* fClusterRangeEnd[fNClusterRange] fClusterSize[fNClusterRange]; ROOT::TIOFeatures fIOFeatures;
     TObjArray fBranches fLeaves; TList* fAliases; TArrayD fIndexValues; TArrayI fIndex; TVirtualIndex* fTreeIndex;
     TList* fFriends fUserInfo; TBranchRef* fBranchRef`,
  ),
  TBranch: layout(
    13,
    278366892,
    'TNamed TAttFill',
    `int fCompress fBasketSize fEntryOffsetLen fWriteBasket; Long64_t fEntryNumber; ROOT::TIOFeatures fIOFeatures;
     int fOffset fMaxBaskets fSplitLevel; Long64_t fEntries fFirstEntry fTotBytes fZipBytes;
     TObjArray fBranches fLeaves fBaskets; int* fBasketBytes[fMaxBaskets];
     Long64_t* fBasketEntry[fMaxBaskets] fBasketSeek[fMaxBaskets]; TString fFileName`,
  ),
  TBranchElement: layout(
    10,
    3880738403,
    'TBranch',
    `TString fClassName fParentName fClonesName; unsigned int fCheckSum; short fClassVersion;
     int fID fType fStreamerType fMaximum; TBranchElement* fBranchCount fBranchCount2`,
  ),
  TLeaf: layout(2, 1830715730, 'TNamed', 'int fLen fLenType fOffset; bool fIsRange fIsUnsigned; TLeaf* fLeafCount'),
  TLeafO: leaf(44976339, 'bool'),
  TLeafB: leaf(253643614, 'char'),
  TLeafS: leaf(353169103, 'short'),
  TLeafI: leaf(2120920601, 'int'),
  TLeafL: leaf(3727820898, 'Long64_t'),
  TLeafF: leaf(987602290, 'float'),
  TLeafD: leaf(294553462, 'double'),
  TLeafElement: layout(1, 2689566867, 'TLeaf', 'int fID fType'),
};

/** A base class that readers know without a layout. */
export const TARRAYD = { version: 1, checksum: 1899622196 };
