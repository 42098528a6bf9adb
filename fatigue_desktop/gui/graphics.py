"""Whether this display can show the 3D view, and what a window needs for it."""

from PySide6.QtGui import QOffscreenSurface, QOpenGLContext, QSurfaceFormat
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QApplication, QWidget


def why_unusable() -> str:
    """Empty where VTK can draw. VTK itself would end the process rather than say so."""
    if (platform := QApplication.platformName()) in ("offscreen", "minimal", "vnc"):
        return f"Qt's '{platform}' platform has no OpenGL"
    wanted, context, surface = _wanted_format(), QOpenGLContext(), QOffscreenSurface()
    context.setFormat(wanted)
    surface.setFormat(wanted)
    surface.create()
    if not (context.create() and context.makeCurrent(surface)):
        return "This display offers no OpenGL"
    context.doneCurrent()
    found = context.format()
    return "" if (found.majorVersion(), found.minorVersion()) >= (3, 2) else "This display lacks OpenGL 3.2"


def prepare_for_opengl(window: QWidget) -> None:
    """Call before showing `window`, or Qt will close and reopen it, over any dialog, for the 3D view."""
    if not why_unusable():
        QSurfaceFormat.setDefaultFormat(_wanted_format())
        QOpenGLWidget(window).hide()


def _wanted_format() -> QSurfaceFormat:
    """As pyvistaqt would choose it. VTK draws into buffers of its own."""
    wanted = QSurfaceFormat()
    wanted.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    wanted.setVersion(3, 2)
    wanted.setSwapBehavior(QSurfaceFormat.SwapBehavior.DoubleBuffer)
    for set_size in (
        wanted.setRedBufferSize,
        wanted.setGreenBufferSize,
        wanted.setBlueBufferSize,
        wanted.setAlphaBufferSize,
        wanted.setDepthBufferSize,
    ):
        set_size(8)
    return wanted
