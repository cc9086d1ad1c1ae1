"""Bare input files for OpenFAST 5, and its two drivers. Its input goes by position.

A file is written as words name=value, with a bar for each line of dashes.
"""

import subprocess

import numpy as np

SEA_STATE = """| | Echo=F | WtrDens=1025 WtrDpth=300 MSL2SWL=0
| X_HalfWidth=5 Y_HalfWidth=5 Z_Depth=10 NX=2 NY=2 NZ=2
| WaveMod=0 WaveStMod=0 WvCrntMod=0 WaveTMax=60 WaveDT=0.25 WaveHs=1 WaveTp=5 WavePkShp="default"
WvLowCOff=0 WvHiCOff=500 WaveDir=0 WaveDirMod=0 WaveDirSpread=1 WaveNDir=1 WaveDirRange=0
WaveSeed(1)=7 WaveSeed(2)=RANLUX WaveNDAmp=F WvKinFile="none"
| WvDiffQTF=F WvSumQTF=F WvLowCOffD=0 WvHiCOffD=1 WvLowCOffS=0.5 WvHiCOffS=3
| ConstWaveMod=0 CrestHmax=1 CrestTime=600 CrestXi=0 CrestYi=0
| CurrMod=0 CurrSSV0=0 CurrSSDir=0 CurrNSRef=20 CurrNSV0=0 CurrNSDir=0 CurrDIV=0 CurrDIDir=0
| MCFD=0 | SeaStSum=F OutSwtch=3 OutFmt="E15.7e2" OutSFmt="A15" NWaveElev=1 WaveElevxi=0
WaveElevyi=0 NWaveKin=1 WaveKinxi=0 WaveKinyi=0 WaveKinzi=-1 | "Wave1Elev,FVel1xi,FVel1yi" END"""
INFLOW = """| | | Echo=F WindType=3 PropagationDir=0 VFlowAng=0 VelInterpCubic=F NWindVel=1
WindVxiList=0 WindVyiList=0 WindVziList=90 | HWindSpeed=1 RefHt=90 PLexp=0.2
| FileName_Uni="none" RefHt_Uni=90 RefLength=120 | FileName_BTS="none"
| FilenameRoot="none" TowerFile=F
| FileName_u="u" FileName_v="v" FileName_w="w" nx=2 ny=2 nz=2 dx=1 dy=1 dz=1 RefHt_HAWC=90
| ScaleMethod=0 SFx=1 SFy=1 SFz=1 SigmaFx=1 SigmaFy=1 SigmaFz=1
| URef=5 WindProfile=0 PLExp_HAWC=0.2 Z0=0.03 XOffset=0
| SensorType=0 NumPulseGate=0 PulseSpacing=30 NumBeam=1 FocalDistanceX=-200 FocalDistanceY=0
FocalDistanceZ=0 RotorApexOffsetPos=0,0,0 URefLid=10 MeasurementInterval=0.25 LidRadialVel=F
ConsiderHubMotion=1 | SumPrint=F OutList END"""
SEA_DRIVER = """| | Echo=F | Gravity=9.80665 WtrDens=1025 WtrDpth=300 MSL2SWL=0
| SeaStateInputFile="" OutRootName="sea" WrWvKinMod=0 NSteps=0 TimeInterval=0.25
| WaveElevSeriesFlag=F END"""
WIND_DRIVER = """| | Echo=F | IfWFileName="" | WrHAWC=F WrBladed=F WrVTK=F WrUniform=F
| NumTSteps=1 TStart=0 DT=1 Summary=F SummaryFile=F BoxExceedAllow=F
| PointsFile=T PointsFileName="points.txt" CalcAccel=F | WindGrid=F | | | | NOutWindXY=0 | END"""


def write(path, words, **changes):
    def line(name, _, value):
        return "-----" if name == "|" else f"{changes.get(name, value)} {name}".strip()

    path.write_text("".join(f"{line(*word.partition('='))}\n" for word in words.split()), "ascii")
    return path


def _drive(program, folder, output, words, **changes):
    write(folder / "driver.inp", words, **changes)
    done = subprocess.run([program, "driver.inp"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-1500:]
    lines = (line.split() for line in next(folder.glob(output)).read_text("ascii").splitlines())
    return np.array([row for row in lines if row and row[0].lstrip("-")[:1].isdigit()], float)


def sea(tools, folder, case, seconds):
    """Rows of the time, the elevation, and the water's speeds along x and y."""
    changes = {"SeaStateInputFile": f'"{case}_SeaState.dat"', "NSteps": 4 * seconds}
    return _drive(tools / "seastate_driver", folder, "sea.*out", SEA_DRIVER, **changes).T


def wind(tools, folder, case, height):
    """Along x and y."""
    (folder / "points.txt").write_text(f"0 0 {height}\n", "ascii")
    named = {"IfWFileName": f'"{case}_InflowWind.dat"'}
    found = _drive(tools / "inflowwind_driver", folder, "*.Velocity.dat", WIND_DRIVER, **named)
    return found[0, 4:6]
