"""The figures of a report, drawn with Matplotlib and saved as SVG and PDF."""
