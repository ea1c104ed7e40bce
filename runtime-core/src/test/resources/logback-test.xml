<configuration>
  <!-- Tests cause failures by the thousand. Those about the log attach an appender of their own. -->
  <root level="OFF"/>
</configuration>
