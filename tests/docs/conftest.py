from collections import defaultdict


def pytest_terminal_summary(terminalreporter):
    """Lists the examples that were left out, by reason."""
    places = defaultdict(list)
    for report in terminalreporter.getreports("passed") + terminalreporter.getreports("failed"):
        for reason, place in report.user_properties:
            places[reason].append(place)
    for reason, where in places.items():
        terminalreporter.write_line(f"Left out, as it {reason}: {', '.join(where)}")
