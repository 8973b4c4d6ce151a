<?xml version="1.0" encoding="iso-8859-1"?>
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<!--
  THIS FILE DESCRIBES linmot-sim, NOT A DRIVE. The device ID and every ident in it are made up
  (FA4E). A real drive needs the GSDML file that comes with its firmware.
-->
<ISO15745Profile xmlns="http://www.profibus.com/GSDML/2003/11/DeviceProfile">
  <ProfileHeader>
    <ProfileIdentification>PROFINET Device Profile</ProfileIdentification>
    <ProfileRevision>1.00</ProfileRevision>
    <ProfileName>Device Profile for PROFINET Devices</ProfileName>
    <ProfileSource>PROFIBUS Nutzerorganisation e. V. (PNO)</ProfileSource>
    <ProfileClassID>Device</ProfileClassID>
    <ISO15745Reference>
      <ISO15745Part>4</ISO15745Part>
      <ISO15745Edition>1</ISO15745Edition>
      <ProfileTechnology>GSDML</ProfileTechnology>
    </ISO15745Reference>
  </ProfileHeader>
  <ProfileBody>
    <DeviceIdentity VendorID="0x01CD" DeviceID="0xFA4E">
      <InfoText TextId="T_Warning"/>
      <VendorName Value="linmot-sim"/>
    </DeviceIdentity>
    <DeviceFunction>
      <Family MainFamily="Drives" ProductFamily="Simulator"/>
    </DeviceFunction>
    <ApplicationProcess>
      <DeviceAccessPointList>
        <DeviceAccessPointItem ID="DAP" PhysicalSlots="0..7" FixedInSlots="0"
            ModuleIdentNumber="0xFA4E0000" MinDeviceInterval="32" ObjectUUID_LocalIndex="1"
            DNS_CompatibleName="linmot-sim" MultipleWriteSupported="true">
          <ModuleInfo>
            <Name TextId="T_DAP"/>
            <InfoText TextId="T_Warning"/>
          </ModuleInfo>
          <IOConfigData MaxInputLength="1440" MaxOutputLength="1440"/>
          <UseableModules>
            <ModuleItemRef ModuleItemTarget="M1" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M2" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M3" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M4" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M5" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M6" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M7" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M8" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M9" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M10" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M11" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M12" AllowedInSlots="1..7"/>
            <ModuleItemRef ModuleItemTarget="M13" AllowedInSlots="1..7"/>
          </UseableModules>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S_DAP" SubmoduleIdentNumber="0xFA4E0101">
              <IOData/>
              <RecordDataList>
                <ParameterRecordDataItem Index="1" Length="4">
                  <Name TextId="T_Record"/>
                  <Const Data="0xFA,0x4E,0x00,0x00"/>
                  <Ref DataType="Unsigned16" ByteOffset="2" DefaultValue="7" TextId="T_Record"/>
                </ParameterRecordDataItem>
              </RecordDataList>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
          <SystemDefinedSubmoduleList>
            <InterfaceSubmoduleItem ID="S_Interface" SubslotNumber="32768" TextId="T_Interface"
                SubmoduleIdentNumber="0xFA4E8000" SupportedRT_Classes="RT_CLASS_1"
                SupportedProtocols="">
              <ApplicationRelations StartupMode="Legacy;Advanced">
                <TimingProperties SendClock="32 64 128"
                    ReductionRatio="1 2 4 8 16 32 64 128 256 512"/>
              </ApplicationRelations>
            </InterfaceSubmoduleItem>
            <PortSubmoduleItem ID="S_Port1" SubslotNumber="32769" TextId="T_Port1"
                SubmoduleIdentNumber="0xFA4E8001"/>
            <PortSubmoduleItem ID="S_Port2" SubslotNumber="32770" TextId="T_Port2"
                SubmoduleIdentNumber="0xFA4E8001"/>
          </SystemDefinedSubmoduleList>
        </DeviceAccessPointItem>
      </DeviceAccessPointList>
      <ModuleList>
        <ModuleItem ID="M1" ModuleIdentNumber="0xFA4E0001">
          <ModuleInfo><Name TextId="T_M1"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S1" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="Unsigned16" TextId="T_M1"/></Input>
                <Output><DataItem DataType="Unsigned16" TextId="T_M1"/></Output>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M2" ModuleIdentNumber="0xFA4E0002">
          <ModuleInfo><Name TextId="T_M2"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S2" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Output><DataItem DataType="OctetString" Length="20" TextId="T_M2"/></Output>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M3" ModuleIdentNumber="0xFA4E0003">
          <ModuleInfo><Name TextId="T_M3"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S3" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="Integer32" TextId="T_M3"/></Input>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M4" ModuleIdentNumber="0xFA4E0004">
          <ModuleInfo><Name TextId="T_M4"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S4" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="Integer32" TextId="T_M4"/></Input>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M5" ModuleIdentNumber="0xFA4E0005">
          <ModuleInfo><Name TextId="T_M5"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S5" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="Integer32" TextId="T_M5"/></Input>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M6" ModuleIdentNumber="0xFA4E0006">
          <ModuleInfo><Name TextId="T_M6"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S6" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="Unsigned16" TextId="T_M6"/></Input>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M7" ModuleIdentNumber="0xFA4E0007">
          <ModuleInfo><Name TextId="T_M7"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S7" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="Unsigned16" TextId="T_M7"/></Input>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M8" ModuleIdentNumber="0xFA4E0008">
          <ModuleInfo><Name TextId="T_M8"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S8" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="Unsigned16" TextId="T_M8"/></Input>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M9" ModuleIdentNumber="0xFA4E0009">
          <ModuleInfo><Name TextId="T_M9"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S9" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="Integer32" TextId="T_M9"/></Input>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M10" ModuleIdentNumber="0xFA4E000A">
          <ModuleInfo><Name TextId="T_M10"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S10" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="Integer32" TextId="T_M10"/></Input>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M11" ModuleIdentNumber="0xFA4E000B">
          <ModuleInfo><Name TextId="T_M11"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S11" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="Integer32" TextId="T_M11"/></Input>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M12" ModuleIdentNumber="0xFA4E000C">
          <ModuleInfo><Name TextId="T_M12"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S12" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="Integer32" TextId="T_M12"/></Input>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
        <ModuleItem ID="M13" ModuleIdentNumber="0xFA4E000D">
          <ModuleInfo><Name TextId="T_M13"/><InfoText TextId="T_Warning"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="S13" SubmoduleIdentNumber="0xFA4E0101">
              <IOData>
                <Input><DataItem DataType="OctetString" Length="8" TextId="T_M13"/></Input>
                <Output><DataItem DataType="OctetString" Length="8" TextId="T_M13"/></Output>
              </IOData>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
      </ModuleList>
      <ExternalTextList>
        <PrimaryLanguage>
          <Text TextId="T_Warning" Value="For linmot-sim only: all idents are made up"/>
          <Text TextId="T_DAP" Value="Simulated drive"/>
          <Text TextId="T_Record" Value="Test record without effect"/>
          <Text TextId="T_Interface" Value="PN-IO"/>
          <Text TextId="T_Port1" Value="Port 1"/>
          <Text TextId="T_Port2" Value="Port 2"/>
          <Text TextId="T_M1" Value="Control/Status"/>
          <Text TextId="T_M2" Value="MC Cmd Interface"/>
          <Text TextId="T_M3" Value="Get Actual Position"/>
          <Text TextId="T_M4" Value="Get Demand Position"/>
          <Text TextId="T_M5" Value="Get Current"/>
          <Text TextId="T_M6" Value="Get StateVar"/>
          <Text TextId="T_M7" Value="Get WarnWord"/>
          <Text TextId="T_M8" Value="Get ErrorCode"/>
          <Text TextId="T_M9" Value="Monitoring Channel 1"/>
          <Text TextId="T_M10" Value="Monitoring Channel 2"/>
          <Text TextId="T_M11" Value="Monitoring Channel 3"/>
          <Text TextId="T_M12" Value="Monitoring Channel 4"/>
          <Text TextId="T_M13" Value="Real Time Config"/>
        </PrimaryLanguage>
      </ExternalTextList>
    </ApplicationProcess>
  </ProfileBody>
</ISO15745Profile>
