# Installs a release of getbased-mcp on Windows, then runs it with any further words:
#   install.ps1 -From PLACE [connect CLIENT ...]
#   install.ps1 uninstall
# PLACE is a folder or URL with SHA256SUMS. The default is the folder that holds this script.
$ErrorActionPreference = 'Stop'
$from, $words = $PSScriptRoot, @()
for ($i = 0; $i -lt $args.Count; $i++) {
	# At a prompt, PowerShell makes a list of a,b.
	if ($args[$i] -in '-From', '--from') { $from = $args[++$i] } else { $words += $args[$i] -join ',' }
}

# Windows cannot delete or overwrite a program that runs, but can rename it. What was renamed
# earlier is deleted once it has ended.
function Remove-Program($path) {
	if ([IO.File]::Exists($path)) { [IO.File]::Move($path, "$path.replaced-$([Guid]::NewGuid())") }
	foreach ($old in [IO.Directory]::GetFiles([IO.Path]::GetDirectoryName($path), "$([IO.Path]::GetFileName($path)).replaced-*")) {
		Remove-Item -LiteralPath $old -Force -ErrorAction SilentlyContinue
	}
}

if ("$words" -eq 'uninstall') {
	$data = if ($env:XDG_DATA_HOME) { "$env:XDG_DATA_HOME/getbased" } else { "$env:USERPROFILE/.local/share/getbased" }
	if (-not [IO.Directory]::Exists("$data/bin")) { 'This script has installed nothing for this user.'; exit 0 }
	if ([IO.File]::Exists("$data/bin/getbased-relay.exe")) { & "$data/bin/getbased-relay.exe" personal --no-login }
	foreach ($file in 'getbased-mcp.exe', 'getbased-relay.exe', 'getbased-relayw.exe') { Remove-Program "$data/bin/$file" }
	'Removed. If a client is still connected, delete getbased from its MCP servers.'
	'Your settings, with any token and key, are still in .config\getbased in your user folder.'
	exit 0
}

$name = 'getbased-mcp-windows-x64.zip'
$outcome, $relay = 'Nothing was changed.', $null
$work = [IO.Directory]::CreateDirectory("$([IO.Path]::GetTempPath())getbased-$([Guid]::NewGuid())").FullName
try {
	if (-not $from) { throw 'Give -From the folder or URL of a release.' }
	foreach ($file in 'SHA256SUMS', $name) {
		try {
			if ($from -match '^https?://') {
				[Net.WebClient]::new().DownloadFile("$($from.TrimEnd('/'))/$file", "$work/$file")
			} else {
				[IO.File]::Copy((Convert-Path -LiteralPath "$from/$file"), "$work/$file")
			}
		} catch {
			throw "$file could not be fetched ($($_.Exception.GetBaseException().Message)). Check -From and try again."
		}
	}
	$hash = [BitConverter]::ToString([Security.Cryptography.SHA256]::Create().ComputeHash([IO.File]::ReadAllBytes("$work/$name")))
	if (-not ([IO.File]::ReadAllLines("$work/SHA256SUMS") -match "^$($hash -replace '-') +\*?$name\s*$")) {
		throw "$name does not match SHA256SUMS. Download it again."
	}
	Add-Type -AssemblyName System.IO.Compression.FileSystem
	[IO.Compression.ZipFile]::ExtractToDirectory("$work/$name", "$work/release")

	# It prints the copy's path in UTF-8, which PowerShell would read in the console's code page.
	try {
		$install = [Diagnostics.Process]::Start([Diagnostics.ProcessStartInfo]@{
			FileName = "$work/release/getbased-mcp.exe"; Arguments = 'install'; UseShellExecute = $false
			RedirectStandardOutput = $true; StandardOutputEncoding = [Text.Encoding]::UTF8
		})
	} catch {
		throw 'The program did not start. Smart App Control or a virus scanner may have blocked it.'
	}
	$program = $install.StandardOutput.ReadToEnd().Trim()
	$install.WaitForExit()
	if ($install.ExitCode -ne 0) { exit $install.ExitCode }

	if ([IO.File]::Exists("$work/release/getbased-relay.exe")) {
		$outcome = 'getbased-mcp was installed, but not getbased-relay. Run this again.'
		foreach ($file in 'getbased-relayw.exe', 'getbased-relay.exe') {
			$relay = [IO.Path]::Combine([IO.Path]::GetDirectoryName($program), $file)
			Remove-Program $relay
			[IO.File]::Copy("$work/release/$file", $relay)
		}
	}
} catch {
	[Console]::Error.WriteLine("Error: $_ $outcome")
	exit 1
} finally {
	# A virus scanner may still hold the program.
	Remove-Item -LiteralPath $work -Recurse -Force -ErrorAction SilentlyContinue
}

"Installed $program"
"Where a message says getbased-mcp, type: & `"$program`""
if ($relay) { "Where it says getbased-relay, type: & `"$relay`"" }
if (-not $words) { exit 0 }
& $program @words
exit $LASTEXITCODE
