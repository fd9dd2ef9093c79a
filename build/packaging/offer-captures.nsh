; Lists the app under "Open with" for logic captures, and leaves their default program alone.
!define CAPTURE_CLASS "VFDWorkbench.capture"

!macro customInstall
  WriteRegStr SHELL_CONTEXT "Software\Classes\${CAPTURE_CLASS}" "" "Logic capture"
  WriteRegStr SHELL_CONTEXT "Software\Classes\${CAPTURE_CLASS}\shell\open\command" "" '"$appExe" "%1"'
  WriteRegStr SHELL_CONTEXT "Software\Classes\.sr\OpenWithProgids" "${CAPTURE_CLASS}" ""
  WriteRegStr SHELL_CONTEXT "Software\Classes\.vcd\OpenWithProgids" "${CAPTURE_CLASS}" ""
!macroend

!macro customUnInstall
  DeleteRegValue SHELL_CONTEXT "Software\Classes\.sr\OpenWithProgids" "${CAPTURE_CLASS}"
  DeleteRegValue SHELL_CONTEXT "Software\Classes\.vcd\OpenWithProgids" "${CAPTURE_CLASS}"
  DeleteRegKey SHELL_CONTEXT "Software\Classes\${CAPTURE_CLASS}"
!macroend
