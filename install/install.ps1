# Installs a release of getbased-mcp on Windows, then runs it with any further words:
#   install.ps1 -From PLACE [connect CLIENT ...]
# PLACE is a folder or URL with SHA256SUMS. The default is the folder that holds this script.
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
$from, $words = $PSScriptRoot, @($args)
if ($words.Count -ge 2 -and $words[0] -in '-From', '--from') {
	$from, $words = $words[1], @($words | Select-Object -Skip 2)
}
if (-not $from) { throw 'Give -From the folder or URL of a release.' }

$name = 'getbased-mcp-windows-x64.zip'
$work = Join-Path ([IO.Path]::GetTempPath()) "getbased-$([Guid]::NewGuid())"
[void][IO.Directory]::CreateDirectory($work)
try {
	foreach ($file in 'SHA256SUMS', $name) {
		if ($from -match '^https?://') {
			[Net.WebClient]::new().DownloadFile("$($from.TrimEnd('/'))/$file", "$work\$file")
		} else {
			Copy-Item -LiteralPath (Join-Path $from $file) -Destination "$work\$file"
		}
	}
	$line = (Get-FileHash -LiteralPath "$work\$name" -Algorithm SHA256).Hash + " +\*?$name\s*$"
	if (-not (Select-String -LiteralPath "$work\SHA256SUMS" -Pattern $line -Quiet)) {
		throw "$name does not match SHA256SUMS, so nothing was changed. Download it again."
	}
	Add-Type -AssemblyName System.IO.Compression.FileSystem
	[IO.Compression.ZipFile]::ExtractToDirectory("$work\$name", "$work\release")

	# Run from the temporary folder, connect too makes the lasting copy, and registers that.
	& "$work\release\getbased-mcp.exe" install
	if ($LASTEXITCODE -eq 0 -and $words) { & "$work\release\getbased-mcp.exe" @words }
} finally {
	Remove-Item -LiteralPath $work -Recurse -Force
}
exit $LASTEXITCODE
