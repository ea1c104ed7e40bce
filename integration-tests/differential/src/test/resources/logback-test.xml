<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder><pattern>%d{mm:ss.SSS} %level %logger{0} %msg%n</pattern></encoder>
  </appender>
  <logger name="dev.engineruntime" level="INFO"/>
  <root level="WARN"><appender-ref ref="console"/></root>
</configuration>
