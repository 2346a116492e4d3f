; The Inno Setup recipe. packaging/build.py defines Version, Application and Icon.

[Setup]
AppId=org.axiomine.Axiomine
AppName=Axiomine
AppVersion={#Version}
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
Compression=lzma2/max
DefaultDirName={autopf}\Axiomine
DisableProgramGroupPage=yes
LicenseFile={#Application}\LICENSE
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog commandline
SetupIconFile={#Icon}
SolidCompression=yes
UninstallDisplayIcon={app}\axiomine-window.exe
WizardStyle=modern

[InstallDelete]
; Libraries of an earlier release must not mix with this one's.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Application}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Axiomine"; Filename: "{app}\axiomine-window.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\Axiomine.Document"; ValueType: string; ValueData: "Ontology"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Axiomine.Document\DefaultIcon"; ValueType: string; ValueData: "{app}\axiomine-window.exe,0"
Root: HKA; Subkey: "Software\Classes\Axiomine.Document\shell\open\command"; ValueType: string; ValueData: """{app}\axiomine-window.exe"" ""%1"""
#dim Extensions[8] {"axiomine", "obo", "ofn", "omn", "owl", "owx", "rdf", "ttl"}
#define Index
#sub OpenWith
Root: HKA; Subkey: "Software\Classes\.{#Extensions[Index]}\OpenWithProgids"; ValueType: string; ValueName: "Axiomine.Document"; ValueData: ""; Flags: uninsdeletevalue
#endsub
#for {Index = 0; Index < DimOf(Extensions); Index++} OpenWith

[Run]
Filename: "{app}\axiomine-window.exe"; Description: "Open Axiomine"; Flags: nowait postinstall skipifsilent
