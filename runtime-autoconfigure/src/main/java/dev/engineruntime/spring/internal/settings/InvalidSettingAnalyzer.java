package dev.engineruntime.spring.internal.settings;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

class InvalidSettingAnalyzer extends AbstractFailureAnalyzer<InvalidSetting> {

    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, InvalidSetting cause) {
        String origin = cause.origin();
        List<String> lines = new ArrayList<>(List.of(cause.problem(), "", "    Key: " + cause.key()));
        if (origin != null) {
            lines.add("    Origin: " + origin);
        }
        return new FailureAnalysis(
                lines.stream().map(Text::oneLine).collect(Collectors.joining(System.lineSeparator())),
                Text.oneLine(cause.action()),
                cause);
    }
}
